"""Steps as words, tables and scenes. Plain data: nothing here draws."""
