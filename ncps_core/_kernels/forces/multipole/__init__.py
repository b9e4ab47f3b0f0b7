"""The fast multipole force, for one γ and a large d."""
