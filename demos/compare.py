"""Every algorithm, backend and decomposition on one tree problem and one line problem."""

import edgewise

VARIANTS = [
    {},
    {"mis": "coloring"},
    {"mis": "decomposition"},
    {"decomposition": "balanced"},
    {"decomposition": "root-fixing"},
    {"algorithm": "paper"},
    {"algorithm": "panconesi-sozio"},
    {"algorithm": "sequential"},
    {"algorithm": "greedy"},
    {"algorithm": "exact", "time_limit": 5},
    {"improve": "fill"},
    {"improve": "polish"},
]
ROW = "{:<6}{:<17}{:<15}{:<15}{:<9}{:>8}{:>9}{:>11}{:>8}{:>10}"

if __name__ == "__main__":
    print(
        ROW.format(
            "kind", "algorithm", "MIS", "decomposition", "improve", "profit", "bound", "guarantee", "rounds", "messages"
        )
    )
    for problem in (
        edgewise.generate_tree(120, vertices=40, networks=2),
        edgewise.generate_line(60, resources=2, leeway=2),
    ):
        on_tree = problem.kind == "tree"
        for variant in VARIANTS:
            if variant.get("algorithm") == "panconesi-sozio" if on_tree else "decomposition" in variant:
                continue
            result = edgewise.solve(problem, **{"improve": "none"} | variant)
            options, stats = result.options, result.stats
            how = (options["mis"], options["decomposition"] if on_tree else "") if stats.agents else ("(central)", "")
            quality = f"{result.profit:,}", f"{result.upper_bound:,}", result.guarantee or "none"
            cost = (f"{stats.rounds:,}", f"{stats.messages:,}") if stats.agents else ("", "")
            print(ROW.format(problem.kind, options["algorithm"], *how, options["improve"], *quality, *cost))
