# NumPy, SciPy and pandas write matrices and answers in each of their forms; every file is read rightly or stopped.
pip install --quiet numpy==2.4.6 scipy==1.17.1 pandas==3.1.2 tabulate==0.10.0 xlsxwriter==3.3.6
python3 tests/formats/round_trip.py "$LAPCHECK" "$SCRATCH"
