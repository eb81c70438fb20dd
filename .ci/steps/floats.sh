# NumPy's own float files: no right answer of a released solver is accused, and no wrong one passes.
pip install --quiet --no-deps lap==0.5.13 lapcpp==1.0.0 laprust==1.0.0
pytest --quiet -p no:cacheprovider --basetemp "$SCRATCH/pytest" tests/python/test_floats.py
