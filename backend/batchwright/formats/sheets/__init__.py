"""Problems in workbooks and CSV files. docs/spreadsheets.md describes the layouts."""
