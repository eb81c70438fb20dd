# The commands of the README and the tutorial print what those pages show.
pip install --quiet --no-deps lap==0.5.13
pytest --quiet -p no:cacheprovider --basetemp "$SCRATCH/pytest" tests/python/test_manual.py
