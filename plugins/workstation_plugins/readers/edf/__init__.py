"""EDF and EDF+ (Kemp and Olivan 2003), and their 24-bit forms BDF and BDF+."""
