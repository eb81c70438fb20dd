# Surveys every published solver, and rewrites the tables of docs/peers.md.
need g++ g++
need npm npm
dpkg -s libdlib-dev liblemon-dev libboost-dev >/dev/null 2>&1 || need absent libdlib-dev liblemon-dev libboost-dev
PYTHONDONTWRITEBYTECODE=1 python3 adapters/published/survey.py "$LAPCHECK" "$SCRATCH"
