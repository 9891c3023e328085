"""The committee's PDFs. Each is made for one reader, from only what that reader may see."""
