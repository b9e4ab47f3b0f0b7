"""`python app.py` serves the dashboard, and so does `gunicorn app:server`."""

from components.server.command import application, main

if __name__ == "__main__":
    main()
else:
    app = application()
    server = app.server
