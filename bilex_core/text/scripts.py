"""What readers may assume about a language: its names, its script and its old encodings."""

import re
from collections.abc import Sequence

from bilex_core.text.records import LANGUAGE_CODES, base_language

_WESTERN = frozenset(("en", "es", "fr", "de", "it", "pt", "nl", "ca", "da", "sv", "nb", "fi"))
_JAPANESE = re.compile(r"[ぁ-ヿ㐀-鿿ｦ-ﾟ]")
_USUAL_JAPANESE = re.compile(r"[、-〜ぁ-ヿ！-～]")
_ACCENT_IN_WORD = re.compile(r"(?<=[A-Za-z])[À-ÿ‘-”–—]|[À-ÿ‘-”¿¡](?=[A-Za-z]{2})")


def named_language(name: str) -> str | None:
    """The code that a column or folder name stands for, if it is a name that we know."""
    return LANGUAGE_CODES.get(base_language(name.strip()))


def names_language(name: str, language: str) -> bool:
    """Whether `ja`, `JA`, `ja-JP`, `Japanese` or `日本語` stands for this language."""
    name, code = name.strip().lower().replace("_", "-"), language.lower().replace("_", "-")
    if name == code or LANGUAGE_CODES.get(name) == base_language(code):
        return True
    return bool(re.fullmatch(rf"{re.escape(code)}-([a-z]{{2}}|text)|text-{re.escape(code)}", name))


def has_own_script(language: str) -> bool:
    """Whether `in_own_script` can tell this language from others."""
    return base_language(language) == "ja"


def in_own_script(text: str) -> bool:
    return bool(_JAPANESE.search(text))


def legacy_encodings(languages: Sequence[str]) -> list[str]:
    """What files in these languages were saved in before UTF-8. Empty if we cannot say."""
    if "ja" in languages:
        return ["cp932", "euc_jp", "euc_jis_2004", *["cp1252"] * (len(languages) > 1)]
    return ["cp1252"] if _WESTERN.issuperset(languages) else []


def oddness(text: str) -> float:
    """How unlike Japanese or Western text this is; a wrong encoding scores higher."""
    rest = _USUAL_JAPANESE.sub("", _ACCENT_IN_WORD.sub("", text))
    total = 0.0
    for character in re.findall(r"[^\x00-\x7f]", rest):
        code = character.encode("euc_jp", "ignore")
        total += 0.1 if len(code) == 2 and 0xB0 <= code[0] <= 0xCF else 1  # everyday kanji
    return total
