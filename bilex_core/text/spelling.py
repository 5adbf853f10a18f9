"""Keys under which words of two languages look alike when one is borrowed from the other."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

import jaconv

from bilex_core.text.records import base_language

_Rules = tuple[tuple[str, str], ...]

_KATAKANA = re.compile(r"[ァ-ヺー・]+")
_SMALL_VOWELS = str.maketrans({"ァ": "^ア", "ィ": "^イ", "ゥ": "^ウ", "ェ": "^エ", "ォ": "^オ"})

# English spelling, rewritten in order towards what a Japanese ear keeps of it.
_ENGLISH: _Rules = (
    (r"[ts]ion", "shon"),
    (r"ture", "Ca"),
    (r"ph", "f"),
    (r"igh", "ai"),
    (r"^kn", "n"),
    (r"^ps", "s"),
    (r"^wr", "r"),
    (r"th", "s"),
    (r"ch(?=[rlnm])", "k"),
    (r"t?ch", "C"),
    (r"c(?=[eiy])", "s"),
    (r"d?ge$", "ji"),
    (r"qu", "kw"),
    (r"[cq]", "k"),
    (r"x", "ks"),
    (r"(?<=[^aeiou])a(?=[^aeiour]e$)", "e"),
    (r"(?<=[^aeiou])i(?=[^aeiou]e$)", "ai"),
    (r"(?<=..[^aeiou])e$", ""),
    (r"[eiu]r(?![aeiouy])|(?<=..)or$", "a"),
    (r"(?<=[aeiou])[rw](?![aeiouy])", ""),
    (r"e[ea]", "i"),
    (r"oo", "u"),
    (r"a[iy]", "e"),
    (r"y(?![aeiou])", "i"),
)
# Romanised katakana, less the vowels that Japanese adds after consonants. A small vowel,
# marked ^, replaces the vowel before it.
_ROMAJI: _Rules = (
    (r"(?<![^aeiou-])u\^", "w"),
    (r"[aeiou]?\^", ""),
    (r"ch", "C"),
    (r"ts", "t"),
    (r"(?<=[td])o(?=r|$)", ""),
    (r"(?<=[kgszfbpmrt])u(?![aeiou-])", ""),
    (r"(?<=[Ch])i$", ""),
    (r"y(?=u)", ""),
)
_BOTH = (
    (r"[^a-zC0-9]", ""),
    (r"l", "r"),
    (r"v", "b"),
    (r"z", "s"),
    (r"m(?=[bp])", "n"),
    (r"sh", "s"),
    (r"(.)\1+", r"\1"),
)


def _plain(word: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFKD", word.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _sound(word: str) -> str:
    if _KATAKANA.fullmatch(word):
        key, rules = jaconv.kata2alphabet(word.translate(_SMALL_VOWELS)), _ROMAJI + _BOTH
    elif (key := _plain(word)).isascii():
        rules = _ENGLISH + _BOTH
    else:
        return ""
    for pattern, replacement in rules:
        key = re.sub(pattern, replacement, key)
    return key


def spelling_keys(words: Sequence[str], languages: tuple[str, str]) -> list[str]:
    """Sound keys where one language is Japanese (empty for kanji), else unaccented spelling."""
    return list(map(_sound if "ja" in map(base_language, languages) else _plain, words))


def relatives(words: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs of single words that share a stem, such as *suppress* and *suppression*.

    They agree in at least four letters, and in all but the last two of the shorter.
    """
    by_start = defaultdict(list)
    for number, word in enumerate(words):
        if len(word) >= 4 and " " not in word:
            by_start[word[:4]].append(number)
    return [
        (a, b)
        for group in by_start.values()
        for a, b in permutations(group, 2)
        if words[a].startswith(words[b][: min(len(words[a]), len(words[b])) - 2])
    ]


def consonants(key: str) -> str:
    """Vowels change most in borrowing, so keys are also compared without them."""
    return key[:1] + re.sub("[aeiouyw]", "", key[1:])
