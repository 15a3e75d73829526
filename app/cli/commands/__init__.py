"""One module for each command, with a function of the module's name. It is found by being here."""
