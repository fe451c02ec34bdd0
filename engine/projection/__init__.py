"""The one simulator. It is handed a control rule, and knows of no council."""
