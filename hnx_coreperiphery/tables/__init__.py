"""What all tables share, be they text, a workbook or Parquet: their columns and rows."""
