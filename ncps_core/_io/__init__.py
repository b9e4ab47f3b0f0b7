"""Text and files, in and out: scenarios, links, tables and exports."""
