"""The paper's scores and profiles, and a folder for each question that is answered from them."""
