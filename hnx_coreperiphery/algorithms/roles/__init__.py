"""Who is core as a sender, and who as a recipient?"""
