"""Language models in the ARPA format. Words are escaped as in a Moses phrase table."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.formats.moses import escape, fields, numbers, unescape
from bilex_core.text.records import Ngram

_OWN = "<unk>", "<s>", "</s>"
_SYMBOLS = {name: number for number, name in enumerate(_OWN)} | {"<UNK>": 0}


def read_arpa(file: File, language: str, encoding: str | None = None) -> list[Ngram]:
    declared: Counter[int] = Counter()
    ngrams, order, lines = [], 0, decode(file, [language], encoding).lines
    for number, line in enumerate((line.strip(" \t") for line in lines), 1):
        if line == "\\end\\":
            break
        if heading := re.fullmatch(r"\\([0-9]{1,2})-grams:", line):
            order = int(heading[1])
        elif not order and (count := re.fullmatch(r"ngram +([0-9]+) *= *([0-9]+)", line)):
            declared[int(count[1])] = int(count[2])
        elif order and line:
            cells, where = fields(line), f"{file.name}, line {number}"
            if len(cells) - order not in (1, 2):
                raise BilexError(
                    f"{where}: expected a score, {order} words and perhaps a back-off."
                )
            words = tuple(_SYMBOLS.get(word, unescape(word)) for word in cells[1 : order + 1])
            ngrams.append(Ngram(words, *numbers([cells[0], *cells[order + 1 :]], where)))
    if not (declared and ngrams):
        raise BilexError(f"{file.name} is not an ARPA file: it lacks \\data\\ or \\1-grams:.")
    if (found := Counter(len(ngram.words) for ngram in ngrams)) != declared:
        raise BilexError(
            f"{file.name} declares {declared.total():,} n-grams but has {found.total():,}, or has "
            "them under other orders. Copy it again."
        )
    return ngrams


def arpa_lines(counts: Sequence[int], ngrams: Iterable[Ngram]) -> Iterator[str]:
    """`ngrams` come by order, and `counts` has the number of each order."""
    yield "\\data\\\n"
    yield from (f"ngram {order}={count}\n" for order, count in enumerate(counts, 1))
    order = 0
    for words, score, backoff in ngrams:
        if len(words) > order:
            order = len(words)
            yield f"\n\\{order}-grams:\n"
        text = " ".join(_OWN[word] if isinstance(word, int) else escape(word) for word in words)
        yield f"{score:.8g}\t{text}" + f"\t{backoff:.8g}" * (order < len(counts)) + "\n"
    yield "\n\\end\\\n"
