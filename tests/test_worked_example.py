"""The numbers in docs/example.md are those of the run that it shows."""

import re
from pathlib import Path

import edgewise

PAGE = (Path(__file__).parent.parent / "docs" / "example.md").read_text()


def test_the_page_tells_the_run():
    namespace, events = {}, []
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], namespace)
    jobs = {job.id: job for job in namespace["jobs"]}
    slots = {name: range(job.windows[0].release, job.windows[0].deadline) for name, job in jobs.items()}
    problem = edgewise.LineProblem([edgewise.Line("dish")], namespace["jobs"])
    result = edgewise.solve(problem, improve="none", observer=events.append)
    assert result == namespace["result"]

    rows, beta, profit = [], [0.0] * 12, 0
    for event in events:
        if event.event == "raise":
            worth, paid = jobs[event.demand].profit, sum(beta[slot] for slot in slots[event.demand])
            slack = f"{worth} − {paid:g} = {worth - paid:g}" if paid else worth
            rows.append(f"| {event.demand} | {slack} | {', '.join(map(str, event.critical))} | {event.delta:g} |")
            for slot in event.critical:
                beta[slot] += event.gain
        elif event.event == "pop":
            profit += jobs[event.demand].profit * event.accepted
            rows.append(f"| {event.demand} | {'booked' if event.accepted else 'dropped'} | {profit} |")
    assert re.findall(r"^\| [abc] \|.*", PAGE, re.MULTILINE) == rows

    total = sum(price.exclusive for price in result.prices)
    a, b, c = (max(0, jobs[name].profit - 9 / 8 * sum(beta[slot] for slot in slots[name])) for name in "abc")
    assert (total, a, b, total + c) == (9 / 8 * sum(beta), 0, 0, result.upper_bound)
    for words in (f"to {total}.", f"would keep {c}.", f"than {result.upper_bound}."):
        assert words in PAGE
