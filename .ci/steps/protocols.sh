# The examples of the plain-text protocols hold, and each fails once it seeks the greatest total.
need g++ g++
need node nodejs
examples=$PWD/examples
cd "$SCRATCH"

fails() { local code=0; "$LAPCHECK" "$@" >printed || code=$?; [ $code = 1 ] && grep '^suboptimal: ' printed; }
small=(--max-size 6 --cases 500)

g++ -std=c++17 -o solver "$examples/solver.cpp"
"$LAPCHECK" fuzz --solver ./solver --protocol library-checker "${small[@]}"
fails fuzz --solver ./solver --protocol library-checker "${small[@]}" --maximize

"$LAPCHECK" fuzz --solver "node '$examples/solver.js'" --protocol text --square --fractional "${small[@]}"
"$LAPCHECK" fuzz --solver "node '$examples/solver.js'" --protocol text --once --square --max-size 6 --cases 30
fails fuzz --solver "node '$examples/solver.js'" --protocol text --square --complete "${small[@]}" --maximize
