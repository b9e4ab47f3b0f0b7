"""The pages of docs/ as the dashboard shows them: whole, and as the explanation of a panel."""
