// Serves dlib, LEMON or Boost on 64-bit integers over the plain-text protocol. Define the name of one.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <optional>
#include <string>
#include <vector>
using Costs = std::vector<std::vector<std::optional<long>>>;
using Columns = std::optional<std::vector<long>>;  // None where no full matching exists.

#if defined(dlib_)
#include <dlib/optimization/max_cost_assignment.h>
Columns solve(const Costs &costs, int rows, int cols) {
    if (rows != cols) throw "it takes squares";
    dlib::matrix<long> gains(rows, cols);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < cols; j++) gains(i, j) = costs[i][j] ? -*costs[i][j] : throw "it takes no missing edge";
    return dlib::max_cost_assignment(gains);
}
#elif defined(lemon_)
#include <lemon/matching.h>
#include <lemon/smart_graph.h>
Columns solve(const Costs &costs, int rows, int cols) {
    if (rows != cols) throw "a perfect matching needs a square";
    using Graph = lemon::SmartGraph;
    Graph graph;
    Graph::EdgeMap<long> gains(graph);
    for (int i = 0; i < rows + cols; i++) graph.addNode();
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < cols; j++)
            if (costs[i][j]) gains[graph.addEdge(graph.nodeFromId(i), graph.nodeFromId(rows + j))] = -*costs[i][j];
    lemon::MaxWeightedPerfectMatching<Graph, Graph::EdgeMap<long>> matching(graph, gains);
    if (!matching.run()) return {};
    std::vector<long> columns;
    for (int i = 0; i < rows; i++) columns.push_back(graph.id(matching.mate(graph.nodeFromId(i))) - rows);
    return columns;
}
#elif defined(boost_)
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/maximum_weighted_matching.hpp>
Columns solve(const Costs &costs, int rows, int cols) {
    using namespace boost;
    using Graph = adjacency_list<vecS, vecS, undirectedS, no_property, property<edge_weight_t, long>>;
    // It seeks the heaviest matching of any size, so one more pair must outweigh any saving.
    long largest = 0;
    for (auto &row : costs)
        for (auto &cell : row) largest = std::max(largest, std::abs(cell.value_or(0)));
    Graph graph(rows + cols);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < cols; j++)
            if (costs[i][j]) add_edge(i, rows + j, (2 * std::min(rows, cols) + 1) * largest + 1 - *costs[i][j], graph);
    std::vector<Graph::vertex_descriptor> mates(rows + cols);
    maximum_weighted_matching(graph, mates.data());
    std::vector<long> columns;
    for (int i = 0; i < rows; i++) columns.push_back(mates[i] == Graph::null_vertex() ? -1 : long(mates[i]) - rows);
    return columns;
}
#endif

int main() {
    std::ios::sync_with_stdio(false);
    for (int rows, cols; std::cin >> rows >> cols; std::cout << std::endl) {
        Costs costs(rows, Costs::value_type(cols));
        bool fits = true;
        for (auto &row : costs)
            for (auto &cell : row) {
                std::string word;
                std::cin >> word;
                if (word == "Infinity") continue;
                fits = fits && word.size() < 16 && word.find('.') == word.npos;
                if (fits) cell = std::stol(word);
            }
        try {
            auto columns = fits ? solve(costs, rows, cols) : throw "it is called on integers of up to 15 digits";
            if (!columns) std::cout << "infeasible";
            for (long column : columns.value_or(std::vector<long>())) std::cout << column << ' ';
        } catch (const char *why) {
            std::cout << "unsupported " << why;
        }
    }
}
