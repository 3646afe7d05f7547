from betawidgets.cli import main

raise SystemExit(main())
