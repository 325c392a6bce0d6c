"""What a result becomes: store, summary, figures, report, MLflow."""
