"""How does the core change over time?"""
