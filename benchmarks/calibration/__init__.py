"""Do the default method's intervals cover, and how well does it recover the trend?"""
