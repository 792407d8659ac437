"""Design flows, sizes and rules. It returns codes and numbers; the export layer words them."""
