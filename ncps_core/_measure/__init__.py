"""The means of quantities over paths, with the errors of sampling and of the step."""
