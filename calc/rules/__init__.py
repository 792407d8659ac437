"""The rules, which judge the model as drawn."""
