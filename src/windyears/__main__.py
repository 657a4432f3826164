from windyears.cli import main

main()
