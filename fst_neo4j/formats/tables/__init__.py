"""Tables: each kind of file gives rows of text, and one mapper makes statements of them."""
