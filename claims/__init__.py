"""What disputes, applications and certificates share: someone names a site by its MPAN.

Naming one proves nothing. Until the claimant's link to the site is confirmed, they are told
nothing that the register holds, not even whether the site is on it.
"""
