"""Still images: scanpaths, trained weights and scoring, as in the papers of 1998, 1999 and 2001."""
