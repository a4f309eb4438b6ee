"""Methods for a mix problem that is a state-task network: they choose each batch's size as well."""
