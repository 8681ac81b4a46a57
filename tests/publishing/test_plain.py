import re
from pathlib import Path

import pytest
from nbformat import v4, validate

from conn_book.publishing.citations import read_citations
from conn_book.publishing.plain import exercise_of, plain_notebook
from conn_book.publishing.sources import Sources, read_notebook

ROOT = Path(__file__).resolve().parents[2]
SOURCES = Sources(ROOT, ROOT / "_build")
CITATIONS = read_citations(ROOT)
MYST = r"\{[a-z]+(?::[a-z]+)?\}+`[\w{]|^(?:`{3,}|:{3,})\{|^:::|^:\w+:|\$\$ \("

TEXT = """\
# Title

By {eq}`eq-b` and {prf:ref}`thm-a`, see {numref}`fig-x` {cite:p}`nolte2020`,
[the next](other.ipynb) and [notation](../book/notation.md).

````{prf:theorem} Halves
:label: thm-a

$$
a = 1
$$ (eq-a)

```bash
# a comment
```
````

$$ b = 2 $$ (eq-b)

```{exercise} One
:label: ex-one

Question one, after {cite:t}`stam2012`.
```

```{solution} ex-one
:class: dropdown

Secret one.
```

:::{exercise} Two
:label: ex-two
Question two.
:::

```{solution-start} ex-two
```
Secret two."""


@pytest.fixture
def notebook():
    return v4.new_notebook(
        cells=[
            v4.new_markdown_cell(TEXT),
            v4.new_code_cell("print('Secret three')"),
            v4.new_markdown_cell("```{solution-end}\n```\n\nThe end."),
            v4.new_code_cell('say(f"{{numref}}`tab-y` has `{n}` in `it`")'),
        ]
    )


def text_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells)


def test_roles_and_directives_become_words(notebook):
    text = text_of(plain_notebook(notebook, CITATIONS))
    for expected in [
        "By (2) and Theorem 1, see Figure *x* (Nolte et al., 2020),",
        "[the next](other.ipynb) and notation.",
        "**Theorem 1 (Halves).**",
        "a = 1\n\\tag{1}\n$$\n\n```bash\n# a comment\n```",
        "### Exercise 1. One\n\nQuestion one, after Stam and van Straaten (",
        'say(f"Table *y* has `{n}` in `it`")',
        "## References\n\n- Nolte et al. (2020). ",
    ]:
        assert expected in text
    assert notebook.cells[0].source == TEXT


def test_students_get_room_for_an_answer_and_no_solution(notebook):
    text = text_of(plain_notebook(notebook, CITATIONS, solutions=False))
    assert "Secret" not in text and "Solution" not in text
    assert "Question two.\n# Your answer\nThe end." in text
    assert text.count("# Your answer") == 2


def test_each_cell_of_a_solution_knows_its_exercise(notebook):
    cells = plain_notebook(notebook, CITATIONS).cells
    solved = {c.source[-12:]: exercise_of(c) for c in cells if exercise_of(c)}
    assert solved == {
        "\nSecret one.": "Exercise 1. One",
        "\nSecret two.": "Exercise 2. Two",
        "cret three')": "Exercise 2. Two",
    }


@pytest.mark.parametrize("solutions", [True, False])
@pytest.mark.parametrize("chapter", SOURCES.chapters)
def test_no_chapter_keeps_any_myst(chapter, solutions):
    source = read_notebook(SOURCES.notebook(chapter))
    assert re.search(MYST, text_of(source), re.MULTILINE)
    plain = plain_notebook(source, CITATIONS, solutions)
    validate(plain)
    assert not re.findall(MYST, text_of(plain), re.MULTILINE)
    assert not re.findall(r"`(?:eq|ex|thm|def)-[\w-]+`", text_of(plain))
    assert ("**Solution.**" in text_of(plain)) == solutions
    for cell in plain.cells:
        if cell.cell_type == "code":
            compile(cell.source, chapter, "exec")
