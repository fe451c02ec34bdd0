"""Text and workbooks as rows, words and lists."""
