// lapcheck fuzz --solver ./solver --protocol library-checker --max-size 6
#include <bits/stdc++.h>
int main() {
    int n; std::cin >> n;
    std::vector a(n, std::vector<long long>(n));
    for (auto &row : a) for (auto &cell : row) std::cin >> cell;
    std::vector<int> p(n), best; std::iota(p.begin(), p.end(), 0);
    auto total = [&](auto &q) { long long sum = 0; for (int i = 0; i < n; i++) sum += a[i][q[i]]; return sum; };
    // Your solver goes here. This one tries every permutation.
    do if (best.empty() || total(p) < total(best)) best = p; while (std::next_permutation(p.begin(), p.end()));
    std::cout << total(best) << '\n';
    for (int column : best) std::cout << column << ' ';
}
