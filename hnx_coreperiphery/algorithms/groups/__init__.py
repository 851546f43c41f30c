"""Does each group of nodes have a core of its own?"""
