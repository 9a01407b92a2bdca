"""Field programmes: what to observe for a method, chosen by the reduction's own covariance.

A recipe proposes visits, `information` weighs each through the forward model, `selection` picks
among them, and `plan` rehearses the choice through the real reduction for its forecast.
"""
