"""Which legacy code pages a file may be in. Nothing in the file says, so this only rules pages out."""

import re
import unicodedata

from charset_normalizer import from_bytes

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp936": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp850": "Western European, from MS-DOS",
    "mac_roman": "Western European, from a Mac",
}
# The accented letters of each language that is written in Latin letters. Any of them may borrow an é.
_ALPHABETS = [
    "äöüß",
    "àâæçèêëîïôœùûüÿ",
    "áíñóúü",
    "àáâãçêíóôõú",
    "àèìòóù",
    "àçèíïòóúü",
    "åäöšž",
    "æøå",
    "áæðíóöúýþ",
    "äöõüšž",
    "áčďěíňóřšťúůýž",
    "áäčďíĺľňóôŕšťúýž",
    "ąćęłńóśźż",
    "áíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "âçğıîöşûü",
    "ąčęėįšųūž",
    "āčēģīķļņšūž",
]
_SIGNS = set("µ°²³ºª®™€£–—’‘“”„«»…·×±½¼¾\xa0")
_SAMPLE_WORDS = 2000


def likely_code_pages(content: bytes) -> list[str]:
    """The pages in which the file reads as words, each giving another text.

    If it does in none, all that decode it; but none at all for UTF-8 with some damage.
    """
    words = list(dict.fromkeys(re.findall(rb'[^\s,;"]+', content[: 2**20])))
    sample = b" ".join([word for word in words if not word.isascii()][:_SAMPLE_WORDS]) or content
    if _is_mostly_utf8(sample):
        return []
    pages: dict[str, str] = {}
    for page in CODE_PAGES:
        try:
            content.decode(page)
        except UnicodeDecodeError:
            continue
        pages.setdefault(sample.decode(page, "replace"), page)
    sensible = [page for text, page in pages.items() if _reads_as_words(text)]
    if len(sensible) > 1 and "cp1252" not in sensible:
        tidy = {name for match in from_bytes(sample, cp_isolation=sensible) for name in match.could_be_from_charset}
        sensible = [page for page in sensible if page.replace("cp936", "gbk") in tidy] or sensible
    # MS-DOS and the Mac have most of their accented letters where Windows has only Š, Ž, Œ and signs.
    if "cp1252" in sensible and not re.search(rb"[\x8a\x8c\x8e\x9a\x9c\x9e\x9f]", sample):
        sensible = [page for page in sensible if page not in ("cp850", "mac_roman")]
    return sensible or list(pages.values())


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="replace")
    return 2 * text.count("\ufffd") <= sum(not letter.isascii() for letter in text)


def _reads_as_words(text: str) -> bool:
    foreign = {letter for letter in text if not letter.isascii()} - _SIGNS
    if not all(unicodedata.category(letter)[0] in "LM" for letter in foreign):
        return False
    latin = {letter for letter in foreign if unicodedata.name(letter, "").startswith("LATIN")}
    if latin:
        used = {letter.lower()[0] for letter in latin} - {"é", "i"}
        spelt = any(used <= set(alphabet) for alphabet in _ALPHABETS)
        return spelt and latin == foreign and not re.search(r"[a-z][À-ÞŠŽŸŒ]|[a-z][®™€£…·×±„“”«][a-z]", text)
    # Another script does not run into small Latin letters.
    others = re.escape("".join(foreign))
    return not re.search(f"[a-z][{others}]|[{others}][a-z]" if others else r"[a-z][^\x00-\x7f’–—\xa0][a-z]", text)
