"""Files on disk: those that come with the package, and safe replacement of a user's own."""
