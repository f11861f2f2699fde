"""Many runs of one model on one case, with the same result however they are shared out."""
