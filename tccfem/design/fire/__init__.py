"""What a fire leaves of a beam, and what that must carry."""
