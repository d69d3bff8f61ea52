"""What each route computes: translate, forecast, call, encode."""
