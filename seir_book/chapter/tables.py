"""A table as it is shown: its cells as text, in HTML and in LaTeX."""

import html
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from ..papers.verdicts import VERDICTS

Formats = Mapping[str, str | Callable[[float], str]]  # by column
TEX_BLOCK = 40  # printed lines: a longer table is split, to fit on a page
LONG = 30  # characters: a longer cell is a sentence
SIGNS = {"−": "-", "≥": r"\ge", "≤": r"\le", "≈": r"\approx", "∞": r"\infty", "×": r"\times"}
SIGNS |= {"†": r"\dagger", "±": r"\pm", "<": "<", ">": ">", "|": "|", "\\": r"\backslash"}
SIGNS |= {"·": r"\cdot"}
PLAIN = {"–": "--", "—": "---", "\xa0": "~", "’": "'", "‘": "`", "“": "``", "”": "''", '"': "''"}
PLAIN |= {"~": r"\~{}", "^": r"\^{}", "[": "{[}", "]": "{]}", "*": "{*}", "…": r"\dots{}"}
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
GREEK = "alpha beta gamma delta epsilon eta theta kappa mu nu pi rho sigma tau phi omega"
# So the file can be compiled as it is, and can also be \input into a document.
OPENING = r"""% \input this file, or compile it as it is. It needs no package.
\def\seirclosing{}
\expandafter\ifx\csname @nodocument\endcsname\relax\else
  \documentclass{article}\setlength\oddsidemargin{-1cm}\setlength\textwidth{18cm}
  \def\seirclosing{\end{document}}\begin{document}
\fi
"""


def escape(text: object) -> str:
    """Text for HTML. A dollar sign in an element of its own cannot open a formula."""
    return html.escape(str(text)).replace("$", "<span>$</span>")


def significant(digits: int, form: str | None = None) -> Callable[[float], str]:
    """A format that shows only so many digits of a number. The CSV keeps them all."""

    def shown(value: float) -> str:
        if (
            form and form.endswith(".0f") and abs(value) < 10**digits
        ):  # or it would be rounded twice
            return _cell(value, form)
        return _cell(float(f"{value:.{digits}g}"), form)

    return shown


def _cell(value: object, form: str | Callable[[float], str] | None) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, float) and callable(form):
        return form(value)
    if isinstance(value, float):
        return format(value, str(form or (",.0f" if abs(value) >= 1000 else ".4g")))
    return str(value)


def _rows(frame: pd.DataFrame, columns: list[str], formats: Formats) -> list[tuple[list[str], str]]:
    """Each row's cells, and its note."""
    return [
        ([_cell(row[column], formats.get(column)) for column in columns], row.get("note") or "")
        for row in frame.to_dict("records")
    ]


def as_html(
    frame: pd.DataFrame,
    columns: list[str],
    formats: Formats,
    links: Mapping[str, Sequence[str]] | None = None,
) -> str:
    """These columns, with any "note" under its row. A page turns each `data-see` into a link."""

    def content(text: str, column: str, row: int) -> str:
        if not links or column not in links:
            return escape(text)
        return f'<a data-see="{html.escape(links[column][row])}">{escape(text)}</a>'

    header = "".join(f'<th scope="col">{escape(column)}</th>' for column in columns)
    rows, longest = [], 0
    for number, (texts, note) in enumerate(_rows(frame, columns, formats)):
        longest = max(longest, *map(len, texts))
        cells = [
            f'<td{_style(text)} data-label="{html.escape(str(column))}">'
            f"{content(text, column, number)}</td>"
            for column, text in zip(columns, texts, strict=True)
        ]
        rows.append(f"<tr>{''.join(cells)}</tr>")
        if note:
            remark = f'<td class="remark" colspan="{len(columns)}">{escape(note)}</td>'
            rows.append(f'<tr class="noted">{remark}</tr>')
    # On a phone, each row of a table of sentences becomes a card.
    kind = "seir-table seir-cards" if longest > LONG or "computed" in columns else "seir-table"
    return (
        f'<div class="{kind}" tabindex="0"><table><thead><tr>{header}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def _style(text: str) -> str:
    if text in VERDICTS:
        return f' class="{text.replace(" ", "-")}"'
    return ' class="words"' if len(text) > LONG else ' class="short"' if len(text) < 13 else ""


def _tex_letter(letter: str) -> str:
    name, (base, *marks) = unicodedata.name(letter, ""), list(unicodedata.normalize("NFD", letter))
    last_word = name.rpartition(" ")[2].lower()
    if letter in PLAIN:
        return PLAIN[letter]
    if letter in SIGNS:
        return f"${SIGNS[letter]}$"
    if letter in "#$%&_{}":
        return f"\\{letter}"
    if letter.isascii():
        return letter if letter.isprintable() else " "
    if name.startswith("GREEK SMALL") and last_word in GREEK.split():
        return f"$\\{last_word}$"
    if name.startswith(("SUBSCRIPT", "SUPERSCRIPT")) and letter.isdigit():
        return f"${'_' if name.startswith('SUB') else '^'}{unicodedata.digit(letter)}$"
    if base.isascii() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(letter):04X})"  # plain LaTeX has no such letter


def _tex(text: object) -> str:
    return re.sub(r"(?<!\\)\$\$", "", "".join(map(_tex_letter, str(text))))


def _printed_lines(texts: list[str], note: str, wordy_columns: int) -> int:
    """About how many lines a row takes. Its sentences share half a line of 80 letters."""
    wrapped = max(map(len, texts)) * wordy_columns // 40
    return 1 + wrapped + (1 + len(note) // 70 if note else 0)


def as_latex(frame: pd.DataFrame, parts: list[list[str]], formats: Formats, caption: str) -> str:
    """The table with its caption. Each of the `parts` is a list of columns."""
    blocks, height = [], 0
    for columns in parts:
        rows = _rows(frame, columns, formats)
        wordy = [any(len(texts[n]) > LONG for texts, _ in rows) for n in range(len(columns))]
        kinds = "".join(f"p{{{0.55 / sum(wordy):.2f}\\linewidth}}" if w else "l" for w in wordy)
        bodies = {height // TEX_BLOCK: ""}  # a tabular cannot break across pages
        for texts, note in rows:
            line = " & ".join(map(_tex, texts))
            if note:
                line += rf" \\ \multicolumn{{{len(columns)}}}{{p{{0.9\linewidth}}}}"
                line += rf"{{\quad\emph{{{_tex(note)}}}}}"
            bodies[height // TEX_BLOCK] = bodies.get(height // TEX_BLOCK, "") + f"{line} \\\\\n"
            height += _printed_lines(texts, note, sum(wordy))
        header = " & ".join(map(_tex, columns))
        for body in bodies.values():
            top = f"\\begin{{tabular}}{{{kinds}}}\n\\hline\n{header} \\\\\n\\hline\n"
            blocks.append(f"{top}{body}\\hline\n\\end{{tabular}}\n")
    body = "\\par\\medskip\n".join(blocks)
    if height > TEX_BLOCK:  # a float that is taller than the page loses its last rows
        body = f"{_tex(caption)}\n\\begin{{center}}\\footnotesize\n{body}\\end{{center}}\n"
    else:
        top = f"\\begin{{table}}[htbp]\\centering\\footnotesize\n\\caption{{{_tex(caption)}}}\n"
        body = f"{top}{body}\\end{{table}}\n"
    return f"{OPENING}{body}\\seirclosing\n"
