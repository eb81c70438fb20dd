# NumPy's own float files: no right answer of SciPy or laprust is accused, and no wrong one passes.
pip install --quiet --no-deps laprust==1.0.0
pytest --quiet -p no:cacheprovider --basetemp "$SCRATCH/pytest" tests/python/test_floats.py
