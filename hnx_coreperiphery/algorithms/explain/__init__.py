"""Why is a node where it is?"""
