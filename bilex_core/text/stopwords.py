"""Default stop words, in the tokenisers' normal forms. They hold no content words."""

from bilex_core.text.records import base_language

_STOP_WORDS = {
    "ja": """する ある いる おる なる いう こと もの ため よう よる おく つく ない できる くる いく
        とも 等 的 御 さん 達 そう こう どう また""",
    "en": """a about after against all also although am among an and another any as at be because
        been before being between both but by can cannot could do during each either every for
        from have he her here him his how however i if in into it its itself many may me might
        more most much must my neither no nor not of on only onto or other our own per s shall
        she should since so some such t than that the their them themselves then there therefore
        these they this those though through thus to too until upon us very we what when where
        whether which while who whom whose why will with within without would yet you your""",
    "es": """a al algo alguno ante aquel así aunque cada como con contra cual cuando cuyo de del
        desde donde durante e el él ella ello en entre ese eso esta estar este esto haber hacia
        hasta la le lo los más me mi mismo mucho muy ni no nos o otro para pero por porque que qué
        quien se según ser si sí sin sino sobre su suyo tal también tan tanto todo tras tu u un
        una uno y ya yo""",
    "fr": """à au aussi avec avoir ce cela celui comme dans de des donc dont du elle en entre et
        être il je la le les leur lui mais même ne nous on ou où par pas plus pour que qui sa sans
        se si son sur tout un une vous y""",
    "de": """aber als am an auch auf aus bei bis das dass dem den der des die dies dieser durch
        ein er es für haben ich ihr im in können mit nach nicht noch nur oder sein sich sie so
        über um und unter vom von vor was wenn werden wie wir zu zum zur""",
}


def default_stop_words(language: str) -> tuple[str, ...]:
    """Empty for a language with no list; lower `max_share` to drop its function words."""
    return tuple(_STOP_WORDS.get(base_language(language), "").split())
