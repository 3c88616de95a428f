isoline_support()
