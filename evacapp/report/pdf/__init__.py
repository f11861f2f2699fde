"""Typesetting a document with reportlab. Figures are drawn straight onto the page, as vectors."""

from evacapp.report.pdf.pages import write_pdf

__all__ = ["write_pdf"]
