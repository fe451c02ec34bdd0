"""Stock Synthesis 3: Report.sso, from version 3.24 on."""
