"""The route of a heat network, judged on its model: section 6 and appendices 6 and 7."""
