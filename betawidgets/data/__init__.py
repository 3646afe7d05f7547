"""Text, files, tickers and samples in; matched returns out."""
