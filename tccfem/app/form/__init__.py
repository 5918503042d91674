"""A case file as a form, and the form's changes as edits of that file's text."""
