// Serves the npm package that the argument names, over the plain-text protocol.
const name = process.argv[2];
const library = require(name);
const ofPairs = (pairs, costs) => {
  const columns = new Map(pairs);
  return costs.map((_, row) => columns.get(row));
};
const solve = {
  "munkres-js": (costs) => ofPairs(library(costs), costs),
  "hungarian-on3": (costs) => ofPairs(library(costs), costs),
  "munkres": (costs) => ofPairs(library.munkres(costs), costs),
  "munkres-algorithm": (costs) => library.minWeightAssign(costs).assignments,
  "linear-sum-assignment": (costs) => [...library.linearSumAssignment(costs, { maximaze: false }).rowAssignments],
}[name];

const lines = [];
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  if (lines.push(line ? line.split(" ").map(Number) : []) <= lines[0][0]) return;
  try {
    const costs = lines.splice(0).slice(1);
    const columns = solve(costs.map((row) => [...row])).map((column) => column ?? -1);
    // An infinite total is a package's way to say that no full matching exists.
    console.log(columns.some((column, row) => costs[row]?.[column] === Infinity) ? "infeasible" : columns.join(" "));
  } catch (error) {
    console.log("error", String(error).split("\n")[0]);
  }
});
