"""Templates for the Word report, and the order that ECMA-376 part 1 (wml.xsd) gives the elements that we write."""

import zipfile

import docx
from docx.oxml.ns import qn

_SEQUENCES = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore framePr widowControl numPr suppressLineNumbers pBdr shd tabs "
    "suppressAutoHyphens bidi spacing ind contextualSpacing jc outlineLvl rPr sectPr",
    "rPr": "rStyle rFonts b bCs i iCs color sz szCs rtl lang",
    "pBdr": "top left bottom right",
    "numPr": "ilvl numId",
    "tbl": "tblPr tblGrid tr",
    "tblPr": "tblStyle tblW jc tblInd tblBorders shd tblLayout tblCellMar tblLook tblCaption",
    "tr": "trPr tc",
    "tc": "tcPr p",
    "tcPr": "tcW gridSpan tcBorders shd vAlign",
    "sdt": "sdtPr sdtContent",
    "style": "name aliases basedOn next link uiPriority qFormat pPr rPr tblPr tblStylePr",
    "styles": "docDefaults latentStyles style",
    "numbering": "numPicBullet abstractNum num",
    "abstractNum": "nsid multiLevelType lvl",
    "lvl": "start numFmt pStyle lvlText lvlJc pPr rPr",
    "num": "abstractNumId lvlOverride",
    "settings": "zoom defaultTabStop characterSpacingControl updateFields compat rsids themeFontLang clrSchemeMapping "
    "doNotAutoCompressPictures shapeDefaults decimalSymbol listSeparator",
}


def firm_template(*paragraphs):
    """Letter paper, with a header and a footer."""
    file = docx.Document()
    file.sections[0].header.paragraphs[0].text = "Example Fire Ltd"
    file.sections[0].footer.paragraphs[0].text = "Registered office"
    for text in paragraphs:
        file.add_paragraph(text)
    return file


def with_content_type(path, target, kind):
    """A copy whose main part is of another kind, such as a .dotx file's."""
    usual = b"vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(usual, kind.encode()))
    return target


def out_of_order(file):
    """Each element whose children are not in the schema's order, with those."""
    roots = file.element, file.styles.element, file.settings.element, file.part.numbering_part.element
    faults = []
    for tag, sequence in _SEQUENCES.items():
        order = [qn(f"w:{each}") for each in sequence.split()]
        for element in (each for root in roots for each in root.iter(qn(f"w:{tag}"))):
            tags = [child.tag for child in element.iterchildren(qn("w:*"))]
            if tags != sorted(tags, key=order.index):
                faults.append((tag, tags))
    return faults


def texts(file):
    """The text of each paragraph, in tables and in the contents too."""
    return ["".join(t.text or "" for t in p.iter(qn("w:t"))) for p in file.element.body.iter(qn("w:p"))]


def codes(file):
    """The code of each of the body's fields."""
    return [each.text.strip() for each in file.element.body.iter(qn("w:instrText"))]
