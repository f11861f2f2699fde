"""The report as neutral blocks and figures, which the window shares, and the PDF that is made of them."""
