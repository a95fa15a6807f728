from hydrocore.cli import main

main()
