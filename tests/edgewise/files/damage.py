"""Seeded ways to damage a file: as bytes, as words, as JSON values, and inside a workbook."""

import io
import json
import re
import zipfile

# Cells and words at the edges of what the readers take.
WORDS = """
|0|-1|1|24|0930|2400|9.30|1,234|1.234|1e400|1e-400|0.3333333333333333|nan|inf|25%|(40)|€12|10 Mbps|²|٣|\uff11|①|½|1_0
99999999999999999999|1780000000|1780000000000|46097.375|20260230|20260324|2026-03-29|9999-12-31|0001-01-01|1899-12-31
03/04/2026|31.12.99|26-Mar-04|2026-W53-7|2026-03-29 02:30|2026-10-25T02:30+01:00|9999-12-31 23:59Z|2026-124T08:00
0001-01-01 00:00+14:00|Mon-Fri|0800Z|price per night|last day|building|parent|$1.2k|am
2026-03-24 9:00 CEST|1900-01-01 02:00|00:00|24:00|26:00|999:59|12 AM|noon|10:00:00.0000001|9-11am|22:00-02:00|Mon 09:00
Sunday|day 2|1d|90min|1:30|PT0S|P1Y|2-01:00:00|99999999w|0.0000001s|UTC+25|Europe/Berlin|../x|yes|x|any|TBD|closed|Total
id|start|end|date|day|time|duration|hours|nights|release|due|start date|end time|start (UTC)|rooms|weight|unit|all day
timezone|status|capacity|pinned|from|to|name|node|edge|graph|source|label|=1+1|#|"|[|]|{|}|<|&amp;|&#0;|\\|\0|\ud800
""".replace("\n", "|").split("|")
VALUES = [None, True, -1, 0, 1, 0.5, 10**30, -(10**400), 1e308, float("nan"), "", "a", "\ud800", [], {}, [[]], [0, 1]]
_WORD = re.compile(r'[^,;|\t\n"<>=]+')


def damaged(content, rng):
    """The file's bytes after a few slips, of a sort that suits its format."""
    if content.startswith(b"PK") and rng.random() < 0.9:
        return _in_workbook(content, rng)
    if content.startswith(b"{") and rng.random() < 0.8:
        return _in_json(content, rng)
    for _ in range(rng.choice((0, 1, 1, 1, 2, 4))):
        content = rng.choice((_in_bytes, _in_lines, _in_words, _in_words, _in_words))(content, rng)
    return content


def _in_bytes(content, rng):
    at = rng.randint(0, len(content))
    noise = bytes(rng.choices(b'0129,;.:-+"/#[]<>&T e\t\r\n\xe9\xff\0', k=rng.randint(0, 3)))
    return content[:at] + noise + content[at + rng.choice((0, 1, 1, 3, 6, len(content))) :]


def _in_lines(content, rng):
    lines = content.split(b"\n")
    if rng.random() < 0.5:
        at = rng.randrange(len(lines))
        lines[at : at + rng.randint(0, 1)] = rng.choices(lines, k=rng.randint(0, 2))
        return b"\n".join(lines)
    header, *cells = (rng.choice(WORDS).encode(errors="replace") for _ in range(3))
    return b"\n".join(line + b"," + (rng.choice(cells) if at else header) for at, line in enumerate(lines) if line)


def _in_words(content, rng):
    text = content.decode(errors="surrogateescape")
    words = list((_WORD if rng.random() < 0.8 else re.compile(r"\w+")).finditer(text))
    if not words:
        return content
    found, word = rng.choice(words), rng.choice(WORDS) if rng.random() < 0.8 else rng.choice(words)[0]
    before, after = (part.encode(errors="surrogateescape") for part in (text[: found.start()], text[found.end() :]))
    return before + word.encode(errors="replace") + after


def _in_json(content, rng):
    lines = content.split(b"\n") if content.count(b'\n{"') else [content]
    at = rng.randrange(len(lines) - (len(lines) > 1))
    root = [json.loads(lines[at])]
    for _ in range(rng.choice((1, 1, 2))):
        places = list(_places(root))
        (outer, key), (other, other_key) = rng.choice(places), rng.choice(places)
        if rng.random() < 0.15 and outer is not root:
            del outer[key]
        else:
            outer[key] = json.loads(json.dumps(rng.choice([*VALUES, rng.choice(WORDS), *[other[other_key]] * 5])))
    lines[at] = json.dumps(root[0]).encode()
    return b"\n".join(lines)


def _places(outer):
    for key, value in outer.items() if isinstance(outer, dict) else enumerate(outer):
        yield outer, key
        if isinstance(value, dict | list):
            yield from _places(value)


def _in_workbook(content, rng):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        parts = [name for name in old.namelist() if re.search("sheet|workbook|tyles|Strings", name)]
        chosen = rng.choice(parts + [name for name in parts if "sheets/" in name] * 5)
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == chosen else old.read(name))
    return saved.getvalue()
