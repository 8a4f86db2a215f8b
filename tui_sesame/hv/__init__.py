"""The H/V ratio, its peaks and the tools that judge them."""
