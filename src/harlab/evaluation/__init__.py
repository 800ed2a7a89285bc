"""What is made from result folders: scores, costs, the report and the checked export."""
