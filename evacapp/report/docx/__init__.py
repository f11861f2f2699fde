"""Writing a document as a Word file with python-docx, in our own styles or into a firm's template."""

from evacapp.report.docx.package import write_docx

__all__ = ["write_docx"]
