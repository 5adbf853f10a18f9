"""How often each word is a noun, name, verb, adjective or adverb.

Japanese has a tagger. No tagger for other languages installs from a package, so their tokens
are guessed from capitals and, in English, from endings and neighbours. Single guesses are often
wrong; a word's shares over all its tokens are good enough to tell *suppress* from *suppression*.
"""

import numpy as np
import simplemma

from bilex_core.arrays import Array
from bilex_core.text.records import base_language
from bilex_core.text.stopwords import default_stop_words
from bilex_core.text.tokenizers import ADJECTIVE, ADVERB, AFFIX, NOUN, PROPER, VERB, WORD
from bilex_core.text.tokens import Tokens
from bilex_core.text.vocabulary import Vocabulary

CLASSES = (NOUN, PROPER, VERB, ADJECTIVE, ADVERB)

_DETERMINERS = "the a an its their his her our your my no any every each"
_PREPOSITIONS = "of in for on with by from at into through between without"
_BEFORE_VERBS = "to can could may might must shall should will would not they we you i he she who"
_BEFORE_ADJECTIVES = "is are was were be been become became very more most less too so"


def class_shares(vocabulary: Vocabulary) -> Array:
    """Words by `CLASSES`. A term counts as a noun; a word with no evidence has equal shares."""
    tokens = vocabulary.tokens
    tags = tokens.part_of_speech
    if base_language(tokens.language) == "en" and not tokens.tokenized:
        tags = _guess_english(tokens)
    tags = np.where(tags == AFFIX, NOUN, tags)[vocabulary.position + vocabulary.length - 1]
    counts = 0.1 + np.column_stack(
        [np.bincount(vocabulary.word, tags == tag, len(vocabulary)) for tag in CLASSES]
    )
    return counts / counts.sum(axis=1, keepdims=True)


def _guess_english(tokens: Tokens) -> Array:
    """A class for each token, or WORD where its surroundings do not tell."""
    types = np.array(tokens.types, dtype=object)

    def among(words: str) -> Array:
        return np.isin(types, words.split())[tokens.written]

    def ends(*endings: str) -> Array:
        return np.array([word.endswith(endings) for word in types], dtype=bool)[tokens.written]

    def after(marks: Array) -> Array:
        return np.roll(marks, 1)

    def before(marks: Array) -> Array:
        return np.roll(marks, -1)

    stop_words = set(default_stop_words("en"))
    content = ~np.array([word in stop_words for word in types], dtype=bool)[tokens.type]
    content &= tokens.part_of_speech == WORD
    known = np.array([bool(w) and simplemma.is_known(w, lang="en") for w in types], dtype=bool)
    inflected = tokens.written != tokens.type
    plural = inflected & ends("s")
    opens_phrase = after(among(f"{_DETERMINERS} {_PREPOSITIONS}"))
    inside_sentence = tokens.sentence == np.roll(tokens.sentence, 1)
    rules = (
        ((tokens.capital & inside_sentence) | ~known[tokens.type], PROPER),
        (inflected & ends("er", "est"), ADJECTIVE),
        (inflected & ~plural, VERB),
        (after(among(_BEFORE_VERBS)) & ~plural & ~ends("ly"), VERB),
        (before(among(_DETERMINERS)) & ~opens_phrase & ~ends("ly"), VERB),
        (plural | before(among("of")), NOUN),
        (opens_phrase & ~before(content), NOUN),
        (ends("ly"), ADVERB),
        (after(among(_BEFORE_ADJECTIVES)), ADJECTIVE),
        (opens_phrase & before(content & ~(inflected & ~plural)), ADJECTIVE),
        (after(content) & ~before(content), NOUN),
    )
    return np.select([rule for rule, _ in rules], [tag for _, tag in rules], WORD)
