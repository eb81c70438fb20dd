// lapcheck fuzz --solver 'node solver.js' --protocol text --square --max-size 6
// Your solver goes here. This one tries every permutation, and gives the total and then the columns.
const solve = ([row, ...rest], taken = []) => !row ? [0, ...taken] : row.reduce((best, cell, column) => {
  const [total, ...columns] = taken.includes(column) ? [Infinity] : solve(rest, [...taken, column]);
  return cell + total < best[0] ? [cell + total, ...columns] : best;
}, [Infinity]);
const lines = [];
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  if (lines.push(line.split(" ").map(Number)) <= lines[0][0]) return;
  console.log(solve(lines.splice(0).slice(1)).slice(1).join(" ") || "infeasible");
});
