"""PDFs in one house style, set by typst from the templates under `pdf/`."""

from casework.pdf.exhibits import render_with_exhibits
from casework.pdf.rendering import pdf_response, render_pdf

__all__ = ["pdf_response", "render_pdf", "render_with_exhibits"]
